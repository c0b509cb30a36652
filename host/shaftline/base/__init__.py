"""What every package needs: errors, files, progress, arrays, compiled loops and checks. Start at `errors`."""
