# The part of the Makefile that cross-compiles for Windows, and packs the result. See docs/windows.md.

MINGW ?= x86_64-w64-mingw32
# The licences of the MinGW-w64 runtime, whose start-up code is in each binary.
MINGW_NOTICES ?= /usr/share/doc/mingw-w64-common/copyright

windows_target := x86_64-pc-windows-gnu
# What Rust's standard library needs beyond what MinGW links by itself.
windows_libs := -lntdll -luserenv -lws2_32
windows_release := $(CARGO_TARGET_DIR)/$(windows_target)/release
windows_name := varmatch-$(VERSION)-windows-x86_64
tree := $(stage)/$(windows_name)

# $(call windows_notices,NAME,FLAGS_FOR_CARGO)
windows_notices = { $(call notices_for,$(windows_target)) $2 && \
	printf '\n%s\n\n' 'The runtime of MinGW-w64 is linked in too. These are the notices of that project.' && \
	cat '$(MINGW_NOTICES)'; } > $(tree)/share/doc/$1/THIRD-PARTY-NOTICES

.PHONY: dist-windows
dist-windows: $(stage)/notices
	RUSTC='$(RUSTC)' $(CARGO) build --release --target $(windows_target) --target-dir $(CARGO_TARGET_DIR) $(CARGOFLAGS)
	rm -rf $(tree) $(tree).zip
	mkdir -p $(addprefix $(tree)/,bin include lib/cmake/varmatch share/doc/varmatch share/doc/libvarmatch)
	for name in varmatch.exe varmatch.dll; do $(MINGW)-strip -o $(tree)/bin/$$name $(windows_release)/$$name || exit; done
	cp $(windows_release)/libvarmatch.dll.a $(tree)/lib
	$(MINGW)-objcopy -R .llvmbc -R .llvmcmd --strip-debug $(windows_release)/libvarmatch.a $(tree)/lib/libvarmatch.a
	printf '%s\n' 'LIBRARY varmatch.dll' EXPORTS $(FUNCTIONS) > $(tree)/lib/varmatch.def
	awk -v libraries='$(windows_libs)' -f packaging/windows/mark-imports.awk include/varmatch.h > $(tree)/include/varmatch.h
	cp include/varmatch.hpp $(tree)/include
	for file in windows/varmatch-config.cmake cmake/varmatch-config-version.cmake; do \
		sed 's|@VERSION@|$(VERSION)|; s|@SYSTEM_LIBS@|$(windows_libs)|' packaging/$$file.in \
			> $(tree)/lib/cmake/varmatch/$${file#*/} || exit; done
	cp LICENSE-APACHE LICENSE-MIT $(tree)
	cp $(addprefix docs/,windows.md command-line.md syntax.md code.md cookbook.md c.md cpp.md) $(tree)/share/doc/varmatch
	$(call windows_notices,varmatch)
	$(call windows_notices,libvarmatch,--no-default-features)
	cd $(stage) && zip -qrX $(windows_name).zip $(windows_name)
