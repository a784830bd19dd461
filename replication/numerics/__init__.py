from replication import paths

paths.place_compiled_code()
