(* `same` is used at two types, each of which `=` must be able to compare. *)
let val same = fn x => x = x in (same 1, same (malloc "a")) end
