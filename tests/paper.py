"""Propositions 1 to 3 of arXiv:1509.01353 in the form printed, in mpmath. They share no code with adwpt."""

from mpmath import binomial, exp, gammainc, invertlaplace, mpf, pi


def _symbols(scenario):
    assert (scenario.reference_distance_m, scenario.allocation, scenario.max_eirp_w) == (1, "uniform", None)
    sigma = scenario.sigma or (mpf(scenario.wavelength_m) / (4 * pi)) ** 2
    rho, n = mpf(scenario.radius_m), scenario.sectors
    p = exp(-scenario.sensor_density_per_m2 * pi * rho**2 / n)
    return scenario.beacon_power_w * mpf(sigma), mpf(scenario.beacon_density_per_m2), mpf(scenario.alpha), rho, n, p


def laplace(scenario, s):
    power, density, alpha, rho, n, p = _symbols(scenario)
    q, shape, exponent = 1 - p, 1 - 2 / alpha, 0
    for m in range(n + 1):
        z = s * power * (mpf(n) / m if m else 1)
        near_chance = binomial(n - 1, m - 1) * p ** (n - m) * q ** (m - 1) if m else 0
        far_chance = near_chance * q if m else p**n
        whole = gammainc(shape, 0, z)
        if rho <= 1:
            near = rho**2 - rho**2 * exp(-z)
            far = near - z ** (2 / alpha) * whole
        else:
            rim, part = rho**2 - rho**2 * exp(-z * rho**-alpha), gammainc(shape, 0, z * rho**-alpha)
            near = rim + z ** (2 / alpha) * (whole - part)
            far = rim - z ** (2 / alpha) * part
        exponent += density * pi * (far_chance * far - near_chance * near)
    return exp(exponent)


def mean(scenario):
    power, density, alpha, rho, n, p = _symbols(scenario)
    if rho <= 1:
        return power * density * pi * (rho**2 * (p - p**n) / (1 - p) + alpha / (alpha - 2))
    rim = 2 * rho ** (2 - alpha)
    return power * density * pi * ((alpha - rim) * (1 - p**n) / ((alpha - 2) * (1 - p)) + rim / (alpha - 2))


def variance(scenario):
    power, density, alpha, rho, n, p = _symbols(scenario)
    q, scale = 1 - p, density * power**2 * pi
    total = sum((mpf(n) / m) ** 2 * binomial(n - 1, m - 1) * p ** (n - m) * q**m for m in range(1, n + 1))
    if rho <= 1:
        whole = alpha / (alpha - 1)
        return scale * ((whole - rho**2) * p**n + ((1 / q - 1) * rho**2 + whole) * total)
    rim = rho ** (2 - 2 * alpha) / (alpha - 1)
    return scale * (rim * p**n + ((alpha / (alpha - 1) - rim) / q + rim) * total)


def de_hoog_ccdf(scenario):
    """The active share, by mpmath's inversion of Proposition 1."""
    threshold_w = scenario.threshold_w
    return float(1 - invertlaplace(lambda s: laplace(scenario, s / threshold_w) / s, 1, method="dehoog"))
