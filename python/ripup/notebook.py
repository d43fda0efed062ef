"""Showing a page in a notebook."""

import html

HEIGHT = 640


def framed(page: str) -> str:
    """A frame keeps the page's scripts and styles apart from the notebook's."""
    style = f"width: 100%; height: {HEIGHT}px; border: 0"
    return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'
