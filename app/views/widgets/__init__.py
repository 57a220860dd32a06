"""Widgets, dialogs and small drawings that several views and features share."""
