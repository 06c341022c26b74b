"""Small synthetic workbooks with PJM's labels, whose figures can be checked by mental arithmetic.

Adders: EMAAC 20, DPL 80 x 50/200 = 20, PS 30 + 40 x 25/100 = 40.
Make-whole: 165 over the RTO's 1,650 MW is 0.1, and 600 over DPL's 300 MW is 2.
CTRs for load: EMAAC 400 - 10 grandfathered - 20 QTU - 85 ICTR = 285 MW, 285 x 20/950 = 6;
DPL 100 - 10 x 80/20 = 60 MW, 60 x 20/300 = 4; PS 200 - 20 - 40 x 30/40 = 150 MW, 150 x 40/300 = 20.
PRD: 330 over 1,650 MW lifts each price by 0.2.
"""

import openpyxl

DAY = "2029-07-01"
# Zone -> obligation, preliminary price, CTR rate.
ZONES = {
    "AEP": ("600", "100.1", "0"),
    "METED": ("100", "100.1", "0"),
    "PECO": ("350", "120.1", "6"),
    "DPL": ("300", "142.1", "10"),
    "PS": ("300", "160.1", "26"),
}

_CLEARING = """
{year} BRA Resource Clearing Results

LDA | Locational Price Adder ** [$/MW-day] | Resource Clearing Price [$/MW-day]
RTO | 0 | 100
MAAC | 0 | 100
EMAAC | 20 | 120
PS | 30 | 150
PSNORTH | 40 | 190
DPLSOUTH | 80 | 200
** A footnote

LDA* | Total Annual Equivalent Resources Cleared [MW] | Annual Resources Make-whole [MW]
RTO* | 1650 | 3
MAAC | 650 | 3
EMAAC | 550 | 3
PS | 100 | 0
PSNORTH | 25 | 0
DPLSOUTH | 50 | 3

Resource Credits
LDA | Total Annual Equivalent Resources Cleared [MW] | Resource Credits at Clearing Price [$/day]
Rest of RTO | 1000 | 100000
Rest of MAAC | 100 | 10000
Rest of EMAAC | 400 | 48000
Rest of PS | 75 | 11250
PSNORTH | 25 | 4750
DPLSOUTH | 50 | 10000
Total | 1650 | 184000

LDA | Annual Resources Make-whole [MW] | Make-whole Credits for Annual Resources [$/day] \
| Equivalent Annual Make-Whole Credits [$/day]
Rest of RTO | 0 | 0 | 165
Rest of MAAC | 0 | 0 | 0
Rest of EMAAC | 0 | 0 | 0
Rest of PS | 0 | 0 | 0
PSNORTH | 0 | 0 | 0
DPLSOUTH | 3 | 600 | 600
Total | 3 | 600 | 765

Sink LDA | QTU Import Capability Cleared into Sink LDA [MW] | QTU Credits [$/day]
MAAC | 0 | 0
EMAAC | 20 | 400
PS | 0 | 0
PSNORTH | 0 | 0
DPLSOUTH | 0 | 0
Total | | 400
"""

_LOAD = """
{year} BRA Load Pricing Results
FPR | 1.1

Sub-Zone/Zone | Cleared Capacity [MW] | | Zone | PRD Credit [$/day]
Rest of PS | 75 | | DPL | 330
PSNORTH | 25 | | RTO Total | 330
PS | 100
Rest of DPL | 150
DPLSOUTH | 50
DPL | 200
* A footnote

Zone | LDA1 | LDA2 | LDA3 | 2026 W/N Coincident Peak Load [MW] \
| {year} Prelim. Zonal Peak Load Forecast [MW] | Base Zonal RPM Scaling Factor \
| Base Zonal UCAP Obligation [MW] | Adjusted Preliminary Zonal Capacity Price** | Zone
AEP * | | | | 500 | 540 | 1.09 | 600 | 100.3 | AEP *
METED | MAAC | | | 90 | 90 | 1.01 | 100 | 100.3 | METED
PECO | MAAC | EMAAC | | 300 | 315 | 1.06 | 350 | 120.3 | PECO
DPL | MAAC | EMAAC | DPL | 260 | 270 | 1.05 | 300 | 142.3 | DPL
PS | MAAC | EMAAC | PS | 250 | 270 | 1.08 | 300 | 160.3 | PS
Notes: | | | | 1400 | 1485 | | 1650
"""

_CTRS = """
{year} DY BRA CTRs
LDA | Base UCAP Obligation [MW] | Internal Resources Cleared in LDA | Total CTRs * [MW]
MAAC | 1050 | 650 | 400
EMAAC | 950 | 550 | 390
PS Equivalent | 300 | 100 | 180
DPL Equivalent | 300 | 200 | 100
* A footnote

Zone | Total Preliminary Economic Value of LSE CTRs | Base Zonal CTR Credit Rate
AEP | 0 | 0
METED | 0 | 0
PECO | 2100 | 6
DPL | 3000 | 10
PS | 7800 | 26
Totals | 12900
"""

_ICTRS = """
{year} BRA ICTRs
| MAAC | MAAC | EMAAC | PS | DPLSOUTH
Enhancements | Certified ICTR * [MW] | Adjusted ICTR * [MW] | Certified ICTR [MW] \
| Certified ICTR [MW] | Certified ICTR [MW]
Regional Facilities
b0001: A line | 500 | 400 | 60 | 40 | 0
ICTRs [MW] for Regional Facilities | 500 | 400 | 60 | 40 | 0
Customer-Funded Upgrades
X1-001 - A transformer | 0 | 0 | 25 | 0 | 10
ICTRs for Customer-Funded Upgrades [MW] | 0 | 0 | 25 | 0 | 10

Total ICTRs into Sink LDA [MW] | 500 | 400 | 85 | 40 | 10
"""

_PLANNING = """
{year} RPM Base Residual Auction Planning Parameters
| RTO
Forecast Pool Requirement (FPR) | 1.1
| RTO | MAAC | EMAAC | PS | PS NORTH | DPL SOUTH
CETL | NA | 500 | 400 | 200 | 90 | 80
Reliability Requirement adjusted for FRR | 1600 | 1000 | 900 | 290 | 110 | 120
Variable Resource Requirement Curve:
Point (a) UCAP Price, $/MW-Day | 300 | 310 | 320 | 330 | 330 | 340
Point (b) UCAP Price, $/MW-Day | 150 | 155 | 160 | 165 | 165 | 170
Point (c) UCAP Price, $/MW-Day | 0 | | 0 | 0 | 0 | 0
Point (a) UCAP Level, MW | 1590 | 990 | 890 | 280 | 100 | 110
Point (b) UCAP Level, MW | 1630 | 1020 | 920 | 300 | 115 | 125
Point (c) UCAP Level, MW | 1700 | | 960 | 320 | 125 | 135
VRR Curve adjusted for PRD:
Point (a1) UCAP Price, $/MW-Day | 300
Point (c) UCAP Price, $/MW-Day | 0
Point (a1) UCAP Level, MW | 1587
Point (c) UCAP Level, MW | 1700
"""

_NET_CONE = """
Zone/LDA | Net CONE, $/MW-Day, ICAP Price | Net CONE, $/MW-Day, UCAP Price \
| LDA Modeled with VRR Curve
CONE Area 1
DPL | 160 | 200 | DPL SOUTH
PE | 168 | 210
PSEG | 176 | 220 | PS, PSEG NORTH
EMAAC | 184 | 230 | EMAAC
MAAC | 192 | 240
RTO | 200 | 250 | RTO
"""


def results(path, *edits, year="2029/2030", margin=0):
    sheets = {"Clearing": _CLEARING, "Load": _LOAD, "CTRs": _CTRS, "ICTRs": _ICTRS}
    return _write(path, sheets, edits, year, margin)


def parameters(path, *edits, year="2029-2030", margin=0):
    return _write(path, {"Planning": _PLANNING, "Net CONE": _NET_CONE}, edits, year, margin)


def _write(path, sheets, edits, year, margin):
    """Each edit is (old text, new text). `margin` moves every table down and to the right."""
    for old, new in edits:
        assert any(old in text for text in sheets.values()), old
        sheets = {name: text.replace(old, new) for name, text in sheets.items()}
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for row, line in enumerate(text.format(year=year).strip("\n").split("\n"), 1 + margin):
            for column, cell in enumerate(line.split("|"), 1 + margin):
                sheet.cell(row, column, _value(cell.strip()))
    book.save(path)
    return path


def _value(text):
    try:
        return float(text)
    except ValueError:
        return text or None
