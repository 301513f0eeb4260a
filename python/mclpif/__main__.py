"""Lets `python -m mclpif` run the command."""

from mclpif._cli import main

if __name__ == "__main__":
    main()
