"""Feature-driven formant synthesis (Iles and Edmondson): phones -> feature trajectories -> frames."""
