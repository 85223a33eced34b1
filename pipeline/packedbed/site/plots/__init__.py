"""The plots that only the site has, and drawing any plot into a page."""
