"""How long repairs take: the mixture frailty model of Zaki, Barabadi, Qarahasanlou and Garmabaki."""
