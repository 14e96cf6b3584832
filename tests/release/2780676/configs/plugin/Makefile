# pkg-config finds the mofette_plugin.h of an installed Mofette. Otherwise put that header in this
# folder, or name its folder: make CPPFLAGS=-I...
CPPFLAGS += $(shell pkg-config --cflags mofette 2>/dev/null)
CFLAGS ?= -O2 -Wall -Wextra

steam.so: steam.c
	$(CC) $(CPPFLAGS) $(CFLAGS) -ffp-contract=off -shared -fPIC -o $@ steam.c -lm
