(* Reverses a list in place. `{}` takes the record type that is expected of it. *)
type list = {int head, list tail}

let proc reverse(list rest, list done) : list =
  if rest = {} then done
  else let list next := rest.tail in (rest.tail := done; reverse(next, rest))
in
let list l := reverse({head := 1, tail := {head := 2, tail := {head := 3, tail := {}}}}, {}) in
while not (l = {}) do (write l.head; l := l.tail)
