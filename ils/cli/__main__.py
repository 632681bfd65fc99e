import sys

from ils.cli import main

sys.exit(main())
