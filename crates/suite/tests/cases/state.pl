%case six calls lead to the last clause
%complete
%lacks assertz
:- module(house, [start/0, go/1, take/1, won/0]).
:- dynamic here/1, held/1.
door(hall, study).
door(study, hall).
door(hall, cellar) :- held(key).
lies(key, study).
lies(wine, cellar).
start :- retractall(here(_)), retractall(held(_)), assertz(here(hall)).
go(Room) :- here(Here), door(Here, Room), retract(here(Here)), assertz(here(Room)).
take(Thing) :- here(Here), lies(Thing, Here), \+ held(Thing), assertz(held(Thing)).
won :- held(wine).

%case a counter gets to twelve
%complete
:- module(clock, [tick/0, noon/0]).
:- dynamic hour/1.
hour(0).
tick :- retract(hour(H)), Next is H + 1, assertz(hour(Next)).
noon :- hour(12).

%case a predicate that reads no state is tested alone
%complete
%lacks ),share(
:- module(shop, [book/1, share/3]).
:- dynamic booked/1.
book(Item) :- atom(Item), assertz(booked(Item)).
share(Cents, People, Each) :- Each is Cents // People.
