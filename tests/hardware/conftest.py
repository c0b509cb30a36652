"""The tests that need KiCad, ngspice or the `hardware` extra run only when named: pytest tests/hardware/with_tools."""

collect_ignore = ["with_tools"]
