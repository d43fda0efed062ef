# Puts ripup's result into the flow's database, and writes all views.
source $::env(SCRIPTS_DIR)/openroad/common/io.tcl
source $::env(_RIPUP_TCL)
read_current_odb
ripup_load $::env(_RIPUP_DEF)
write_views
