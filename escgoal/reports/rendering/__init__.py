"""Renders a document: the templates, with the views, charts and prose that they call."""
