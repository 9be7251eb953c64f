# LB_WARNINGS(FLAGS): set WARN_CFLAGS to those of FLAGS that the compiler knows.
AC_DEFUN([LB_WARNINGS], [
  lb_saved_cflags=$CFLAGS
  for lb_flag in $1; do
    CFLAGS="$lb_saved_cflags -Werror $lb_flag"
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([extern int probe;])], [WARN_CFLAGS="$WARN_CFLAGS $lb_flag"])
  done
  CFLAGS=$lb_saved_cflags
  AC_SUBST([WARN_CFLAGS])
])

# LB_OPTIONAL(name, NAME, PURPOSE, TEST): an optional dependency, found with no flag. TEST sets
# found=yes. Gives --without-name, and HAVE_NAME as a macro and as an Automake conditional.
AC_DEFUN([LB_OPTIONAL], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [leave out $3])], [], [with_$1=auto])
  found=no
  AS_IF([test "$with_$1" != no], [$4])
  AS_IF([test "$with_$1,$found" = yes,no], [AC_MSG_ERROR([--with-$1 was given, but $1 is missing])])
  AS_IF([test $found = yes], [AC_DEFINE([HAVE_$2], [1], [Define to build $3.])])
  AM_CONDITIONAL([HAVE_$2], [test $found = yes])
  lb_summary="$lb_summary
  $(printf '%-7s %-4s' $1 $found) $3"
])

# LB_CXX_LINKS(HEADER, BODY, LIBS, VARIABLE): if a C++17 program links, set found=yes and put LIBS
# in VARIABLE.
AC_DEFUN([LB_CXX_LINKS], [
  AC_MSG_CHECKING([for $1])
  AC_LANG_PUSH([C++])
  lb_saved_cxxflags=$CXXFLAGS lb_saved_libs=$LIBS
  CXXFLAGS="-std=c++17 -pthread" LIBS="$3 $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([@%:@include <$1>], [$2])],
    [found=yes; m4_ifnblank([$4], [AC_SUBST([$4], [$3])])])
  CXXFLAGS=$lb_saved_cxxflags LIBS=$lb_saved_libs
  AC_LANG_POP([C++])
  AC_MSG_RESULT([$found])
])
