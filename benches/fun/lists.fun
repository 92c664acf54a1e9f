(* Builds, reverses, joins and sums lists of a thousand numbers. *)
letrec range(n) = if n = 0 then nil else n :: range (n - 1) in
letrec onto(l) = fun done (if isnil l then done else onto (tail l) (head l :: done)) in
letrec sum(l) = if isnil l then 0 else head l + sum (tail l) in
letrec rounds(n) =
  if n = 0 then 0
  else let l = range 1000 in sum (l @ onto l nil) + rounds (n - 1)
in rounds 1000
