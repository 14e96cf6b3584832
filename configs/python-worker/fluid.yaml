backend: iapws
