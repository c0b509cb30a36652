"""From the gauges to the other sections of the line. Start at `transfer`; `mode_fit` tunes its model."""
