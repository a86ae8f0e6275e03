from oracles.reference import families

ASIA, ALARM = (str(families.NETWORKS / f"{name}.edges") for name in ("asia", "alarm"))
