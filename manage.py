#!/usr/bin/env python
from surveyapp.cli import main

if __name__ == "__main__":
    main()
