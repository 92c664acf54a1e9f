let val r = malloc (fn x => x) in r := (fn n => n + 1); (!r) true end
