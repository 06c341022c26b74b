"""The web view. Its pages run the commands and lay out their reports; they hold no rule."""
