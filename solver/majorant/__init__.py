"""Majorant: schedules for networks of activities that share rigs, crews and headings."""
