type point = {int x, int y}
type size = {int y; int x}
let point p := {x := 1, y := 2} in
let q := {x := 1, y := 2} in
p := q
