import sys

from halftone_c.cli.main import main

sys.exit(main())
