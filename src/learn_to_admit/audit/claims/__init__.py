"""Does the paper hold? Its claims as data, the true means behind them, and the verdicts."""
