"""python tests/benchmarks [PART ...]: print Markdown tables, with each peer timed beside us."""

import argparse

import cusp_forms
import functions
import growth
import high_genus
import minimal_plans
import plane_curves
import prime_fields
import reconstruction
import series
import small_operations
import start_up

PARTS = {
    "series": series.against_pari,
    "functions": lambda: functions.against_peers(options.sage),
    "small": small_operations.against_pari,
    "modulo-p": prime_fields.against_peers,
    "plans": minimal_plans.shares,
    "reconstruction": reconstruction.against_gp,
    "cusp-forms": cusp_forms.against_plain_sum,
    "start-up": start_up.against_import,
    "growth": growth.growth,
    "modular": growth.modular_curves,
    "equations": plane_curves.against_singular,
    "high-genus": lambda: high_genus.against_peers(options.sage),
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
parser.add_argument("--sage", metavar="PYTHON", help="an interpreter that has passagemath")
options = parser.parse_args()

if unknown := set(options.parts) - set(PARTS):
    parser.error(f"no such part: {', '.join(unknown)}")
for part in options.parts or PARTS:
    PARTS[part]()
    if part == "series" and options.sage:
        series.against_sage(options.sage)
