(fn x => x + 1) true
