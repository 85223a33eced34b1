"""Render a release as static pages."""
