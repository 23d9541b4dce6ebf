rtlock_library(sim PUBLIC rtlock_protocols rtlock_schedulers)
target_compile_options(rtlock_sim PRIVATE ${RTLOCK_SCALAR})

# Compiled with other files, the event loop shares the compiler's budget for inlining with them, and is slower.
set_source_files_properties(kernel/kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
