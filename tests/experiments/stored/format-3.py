def jobs(rng, n):
    return {"arrival": rng.exponential(0.2, n).cumsum(), "service": rng.exponential(0.5, n)}
