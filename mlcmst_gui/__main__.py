import sys

from mlcmst_gui.main import main

sys.exit(main())
