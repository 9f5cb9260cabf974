"""`python -m majorant_cli` is the `majorant` command."""

from majorant_cli.main import main

if __name__ == "__main__":
    main(prog_name="majorant")
