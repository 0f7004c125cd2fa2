"""The command's entry point."""

import gc


def main() -> None:
    # What the imports make is never garbage, and collecting around it takes longer than a small job.
    gc.disable()
    from ._cli import main as command

    gc.freeze()
    gc.enable()
    command()


if __name__ == "__main__":
    main()
