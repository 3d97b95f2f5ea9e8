# Cargo's release profile has no debug information to split off.
%global debug_package %{nil}

Name:           varmatch
Version:        0.3.0
Release:        1%{?dist}
Summary:        Search files for patterns of constants and variables
License:        MIT OR Apache-2.0
# Made by `make dist`. Cargo fetches the crates that Cargo.lock names.
Source0:        varmatch-%{version}.tar.gz
BuildRequires:  cargo >= 1.89
BuildRequires:  binutils, gawk, gcc, make

%description
varmatch searches text and binary files, as grep does, for patterns in which a
variable stands for the same symbol at each of its occurrences.

%package -n libvarmatch
Summary:        Library that finds patterns of constants and variables

%description -n libvarmatch
libvarmatch finds patterns of constants and variables in byte and integer
buffers.

%package -n libvarmatch-devel
Summary:        Development files for libvarmatch
Requires:       libvarmatch%{?_isa} = %{version}-%{release}
Provides:       libvarmatch-static = %{version}-%{release}

%description -n libvarmatch-devel
The C and C++ headers, the static library, the pkg-config and CMake files, and
the manual page of libvarmatch.

%prep
%setup -q

%build
make

%install
make install DESTDIR=%{buildroot} PREFIX=%{_prefix} LIBDIR=%{_libdir} MANDIR=%{_mandir} NOTICEDIR=%{_datadir}/licenses

%post -n libvarmatch -p /sbin/ldconfig

%postun -n libvarmatch -p /sbin/ldconfig

%files
%license LICENSE*
%dir %{_datadir}/licenses/varmatch
%license %{_datadir}/licenses/varmatch/THIRD-PARTY-NOTICES
%doc README.md CHANGELOG.md SECURITY.md docs
%{_bindir}/varmatch
%{_mandir}/man1/varmatch.1*
%{_datadir}/bash-completion/completions/varmatch
%{_datadir}/fish/vendor_completions.d/varmatch.fish
%{_datadir}/zsh/site-functions/_varmatch

%files -n libvarmatch
%license LICENSE*
%dir %{_datadir}/licenses/libvarmatch
%license %{_datadir}/licenses/libvarmatch/THIRD-PARTY-NOTICES
%{_libdir}/libvarmatch.so.0*

%files -n libvarmatch-devel
%{_includedir}/varmatch.h
%{_includedir}/varmatch.hpp
%{_libdir}/libvarmatch.so
%{_libdir}/libvarmatch.a
%{_libdir}/pkgconfig/varmatch.pc
%{_libdir}/cmake/varmatch/
%{_mandir}/man3/varmatch*.3*
