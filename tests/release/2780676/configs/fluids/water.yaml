backend: if97
