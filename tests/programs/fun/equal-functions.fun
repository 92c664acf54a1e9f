(fun x x) = (fun y y)
