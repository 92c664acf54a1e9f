let val show = fn x => write x in show (1, 2) end
