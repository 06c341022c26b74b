"""The reliability backstop procurement: from offers to awards and to each EDC's share."""
