"""The C sources and their Jinja2 templates."""
