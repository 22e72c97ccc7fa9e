"""Durations by context, after Yiourgalis et al.: a table, a plot and proposed rules."""
