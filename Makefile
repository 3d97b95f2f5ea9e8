# Builds and installs the libraries, the headers and the command. See docs/installing.md.
# It needs GNU make, coreutils and binutils.

PREFIX ?= /usr/local
BINDIR ?= bin
LIBDIR ?= lib
INCLUDEDIR ?= include
DATADIR ?= share
MANDIR ?= $(DATADIR)/man
NOTICEDIR ?= $(DATADIR)/doc
ZSHDIR ?= $(DATADIR)/zsh/site-functions

CARGO ?= cargo
CARGOFLAGS ?= --locked
CARGO_TARGET_DIR ?= target
# A Cargo that is named by its path has its compiler beside it.
RUSTC ?= $(or $(wildcard $(dir $(firstword $(CARGO)))rustc),rustc)
OBJCOPY ?= objcopy

VERSION := $(shell sed -n '0,/^version = /s/^version = "\(.*\)"/\1/p' Cargo.toml)
SONAME := libvarmatch.so.0
SHARED := libvarmatch.so.$(VERSION)
# What Rust's standard library needs beyond what a C compiler links by itself.
SYSTEM_LIBS := -lpthread -ldl -lm
FUNCTIONS := ${shell sed -n 's/^[a-z].*[ *]\(varmatch_[a-z0-9_]*\)(.*/\1/p' include/varmatch.h}

# $(call under,BASE,DIR) is DIR if that is absolute, and otherwise BASE/DIR.
under = $(if $(filter /%,$(firstword $2)),$2,$1/$2)
# Not every shell expands the ~ in PREFIX=~/.local.
root := $(if $(PREFIX),$(call under,$(CURDIR),$(patsubst ~/%,$(HOME)/%,$(PREFIX))))
libdir := $(call under,$(root),$(LIBDIR))
includedir := $(call under,$(root),$(INCLUDEDIR))

to_bin := $(DESTDIR)$(call under,$(root),$(BINDIR))
to_lib := $(DESTDIR)$(libdir)
to_include := $(DESTDIR)$(includedir)
to_man := $(DESTDIR)$(call under,$(root),$(MANDIR))
to_data := $(DESTDIR)$(call under,$(root),$(DATADIR))
to_zsh := $(DESTDIR)$(call under,$(root),$(ZSHDIR))
to_notices := $(DESTDIR)$(call under,$(root),$(NOTICEDIR))
to_cmake := $(to_lib)/cmake/varmatch

release := $(CARGO_TARGET_DIR)/release
stage := $(CARGO_TARGET_DIR)/stage
archive := $(stage)/varmatch-$(VERSION).tar.gz

# Fills in an installed template. pkg-config can move a directory only if it is written in terms of ${prefix}.
fill_in = sed -i -e 's|@VERSION@|$(VERSION)|; s|@SONAME@|$(SONAME)|; s|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|' \
	-e 's|@PREFIX@|$(root)|; s|@LIBDIR@|$(libdir)|; s|@INCLUDEDIR@|$(includedir)|' \
	-e 's|dir=$(root)/|dir=$${prefix}/|' \
	-e "s|@INCLUDEDIR_FROM_LIBDIR@|$$(realpath -ms --relative-to='$(libdir)' '$(includedir)')|"
# $(call install_template,TEMPLATE,DIR)
install_template = install -Dm644 packaging/$1.in '$2/$(notdir $1)' && $(fill_in) '$2/$(notdir $1)'
# $(call notices_for,TARGET) prints the licence notices of the command. It keeps off the network if the build does.
notices_for = $(stage)/notices $(firstword $(CARGO)) $1 $(filter --locked --offline --frozen,$(CARGO) $(CARGOFLAGS))
notices = $(call notices_for,"$$($(RUSTC) -vV | sed -n 's/^host: //p')")

.PHONY: all install uninstall dist deb rpm abi-baseline clean
.DELETE_ON_ERROR:

all: $(stage)/built $(stage)/libvarmatch.a $(stage)/varmatch.3

# Cargo runs only when a source has changed, so `sudo make install` after `make` needs no Rust.
$(stage)/built: Cargo.toml Cargo.lock build.rs packaging/linking.rs $(shell find src -type f) $(stage)/notices
	$(CARGO) build --release --target-dir $(CARGO_TARGET_DIR) $(CARGOFLAGS)
	@grep -q varmatch_compile_example $(release)/libvarmatch.so || { echo "$(release)/libvarmatch.so lacks the C API," \
		"since another build, such as the Python package's, has used this folder; run" \
		"cargo clean --release --package varmatch, and give that build a target folder of its own" >&2; exit 1; }
	install $(release)/varmatch $(release)/libvarmatch.so $(stage)
	cp $(release)/libvarmatch.a $(stage)/from-cargo.a
	$(stage)/varmatch --generate man > $(stage)/varmatch.1
	for shell in bash zsh fish; do $(stage)/varmatch --generate complete-$$shell > $(stage)/varmatch.$$shell || exit; done
	$(notices) > $(stage)/varmatch.notices
	$(notices) --no-default-features > $(stage)/libvarmatch.notices
	touch $@

$(stage)/notices: $(wildcard packaging/notices/*)
	mkdir -p $(stage)
	$(RUSTC) --edition 2024 -o $@ packaging/notices/main.rs

# Cargo's archive exports all of Rust's standard library, which would clash with a second Rust library in one
# program. This one is a single object that holds only what the API reaches, and exports only the API.
# Rust's function names stay in it as local symbols, for profilers.
$(stage)/libvarmatch.a: $(stage)/built include/varmatch.h
	$(LD) -r --gc-sections --force-group-allocation $(addprefix -u ,$(FUNCTIONS)) -o $(stage)/varmatch.o $(stage)/from-cargo.a
	$(OBJCOPY) -R .llvmbc -R .llvmcmd --wildcard --keep-global-symbol='varmatch_*' \
		--strip-unneeded --keep-symbol='_ZN*' --keep-symbol='_R*' $(stage)/varmatch.o
	rm -f $@
	$(AR) rcsD $@ $(stage)/varmatch.o

$(stage)/varmatch.3: include/varmatch.h packaging/header-to-man.awk
	mkdir -p $(stage)
	awk -v version=$(VERSION) -f packaging/header-to-man.awk include/varmatch.h > $@

install: all
	install -Dm755 $(stage)/libvarmatch.so '$(to_lib)/$(SHARED)'
	ln -sf $(SHARED) '$(to_lib)/$(SONAME)'
	ln -sf $(SONAME) '$(to_lib)/libvarmatch.so'
	install -m644 $(stage)/libvarmatch.a '$(to_lib)'
	install -Dm644 -t '$(to_include)' include/varmatch.h include/varmatch.hpp
	$(call install_template,varmatch.pc,$(to_lib)/pkgconfig)
	$(call install_template,cmake/varmatch-config.cmake,$(to_cmake))
	$(call install_template,cmake/varmatch-config-version.cmake,$(to_cmake))
	install -Dm644 -t '$(to_man)/man3' $(stage)/varmatch.3
	for name in $(FUNCTIONS); do ln -sf varmatch.3 '$(to_man)/man3/'$$name.3 || exit; done
	install -Dm755 -t '$(to_bin)' $(stage)/varmatch
	install -Dm644 -t '$(to_man)/man1' $(stage)/varmatch.1
	install -Dm644 $(stage)/varmatch.bash '$(to_data)/bash-completion/completions/varmatch'
	install -Dm644 $(stage)/varmatch.zsh '$(to_zsh)/_varmatch'
	install -Dm644 -t '$(to_data)/fish/vendor_completions.d' $(stage)/varmatch.fish
	for name in varmatch libvarmatch; do \
		install -Dm644 $(stage)/$$name.notices '$(to_notices)/'$$name/THIRD-PARTY-NOTICES || exit; done

uninstall:
	rm -f '$(to_lib)/$(SHARED)' '$(to_lib)/$(SONAME)' '$(to_lib)/libvarmatch.so' '$(to_lib)/libvarmatch.a'
	rm -f '$(to_include)/varmatch.h' '$(to_include)/varmatch.hpp' '$(to_lib)/pkgconfig/varmatch.pc'
	rm -f '$(to_cmake)/varmatch-config.cmake' '$(to_cmake)/varmatch-config-version.cmake'
	[ ! -d '$(to_cmake)' ] || rmdir --ignore-fail-on-non-empty '$(to_cmake)'
	for name in varmatch $(FUNCTIONS); do rm -f '$(to_man)/man3/'$$name.3 || exit; done
	rm -f '$(to_bin)/varmatch' '$(to_man)/man1/varmatch.1' '$(to_zsh)/_varmatch'
	rm -f '$(to_data)/bash-completion/completions/varmatch' '$(to_data)/fish/vendor_completions.d/varmatch.fish'
	for folder in '$(to_notices)/varmatch' '$(to_notices)/libvarmatch'; do rm -f "$$folder/THIRD-PARTY-NOTICES" && \
		{ [ ! -d "$$folder" ] || rmdir --ignore-fail-on-non-empty "$$folder"; } || exit; done

dist:
	mkdir -p $(stage)
	tar --create --gzip --file $(archive) --format=posix --transform 's,^,varmatch-$(VERSION)/,S' \
		--exclude=target --exclude-caches-all *

deb rpm: dist
	+packaging/build-$@ $(archive) $(CARGO_TARGET_DIR)

include packaging/windows/zip.mk

abi-baseline: all
	packaging/abi/check --record include $(stage)/libvarmatch.so

clean:
	rm -rf $(stage) $(CARGO_TARGET_DIR)/deb $(CARGO_TARGET_DIR)/rpm
