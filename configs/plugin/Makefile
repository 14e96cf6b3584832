# Needs mofette_plugin.h in this folder, or its folder in CPPFLAGS: make CPPFLAGS=-I...
CFLAGS ?= -O2 -Wall -Wextra

steam.so: steam.c
	$(CC) $(CPPFLAGS) $(CFLAGS) -ffp-contract=off -shared -fPIC -o $@ steam.c -lm
