birds = {"wren": 9, "heron": 1500}
print(max(birds, key=birds.get))
