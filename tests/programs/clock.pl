% The result depends on the day.
early :- get_time(T), T < 1.79e9.
stamp :- get_time(T), throw(at(T)).

%expect ignore(early)
%expect throws(at(_))
