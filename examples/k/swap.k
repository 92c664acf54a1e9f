(* A pointer's type says what it points to. *)
let proc swap(int loc p, int loc q) : unit =
  let int old := *p in *p := *q; *q := old; skip
in
let x := 1 in
let y := 2 in
swap(&x, &y);
write x * 10 + y;
&x
