//! Judges a logic analyser's or a simulator's capture with a model of the panel.
