from pathlib import Path

ROOT = Path(__file__).parent.parent
BUILD = ROOT / "build" / "release"
SAMPLES = ROOT / "tests" / "samples"
