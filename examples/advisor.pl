% A small expert system that suggests an activity from the day and the weather.

%!  what_to_do_today(+Day, +Weather, ?Activity).
what_to_do_today(Day, Weather, Activity) :-
    calendar(Day, Schedule),
    outlook(Weather, Outlook),
    suggestion(Schedule, Outlook, Activity).

calendar(mon, busy).
calendar(tue, busy).
calendar(wed, busy).
calendar(thu, busy).
calendar(fri, busy).
calendar(sat, free).
calendar(sun, free).
calendar(midsummer, holiday).
calendar(harvest_fair, holiday).
calendar(birthday, holiday).
calendar(exam_eve, anxious).
calendar(tax_deadline, anxious).

outlook(clear, dry).
outlook(drizzle, wet).
outlook(sleet, wet).
outlook(thunder, wet).

suggestion(busy, _, catch_the_early_train).
suggestion(anxious, _, finish_the_paperwork).
suggestion(free, dry, row_on_the_lake).
suggestion(free, dry, weed_the_garden).
suggestion(free, dry, fly_a_kite).
suggestion(free, wet, bake_bread).
suggestion(free, wet, see_a_film).
suggestion(free, wet, tidy_the_attic).
suggestion(free, _, practise_the_cello).
suggestion(holiday, Outlook, Activity) :- suggestion(free, Outlook, Activity).
