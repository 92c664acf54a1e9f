fn x => x x
