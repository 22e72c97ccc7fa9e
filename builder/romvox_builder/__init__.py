"""Offline tools: voice building, analysis and comparison."""
