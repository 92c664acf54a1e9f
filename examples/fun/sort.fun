(* Insertion sort. A function of two arguments is one that returns a function. *)
letrec insert(x) = fun sorted (
  if isnil sorted then x :: nil
  else if x < head sorted then x :: sorted
  else head sorted :: insert x (tail sorted))
in
letrec sort(list) =
  if isnil list then nil else insert (head list) (sort (tail list))
in
sort (5 :: 2 :: 8 :: 1 :: 9 :: 3 :: nil)
