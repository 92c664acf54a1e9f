(* Eager evaluation writes 4 once, and lazy evaluation at each use of n. *)
write (fn n => n + n) (write 4)
