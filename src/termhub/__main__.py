"""`python -m termhub`."""

from termhub.cli import main

if __name__ == "__main__":
    main()
