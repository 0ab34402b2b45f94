# Finds the Python that GNU Radio was built for. The first one on PATH is often another
# (pyenv, conda), and a module built for that cannot be loaded beside GNU Radio.

function(imports_gnuradio result candidate)
    execute_process(COMMAND ${candidate} -c "import gnuradio.gr"
                    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(failed)
        set(${result} FALSE PARENT_SCOPE)
    endif()
endfunction()

if(CMAKE_VERSION VERSION_LESS 3.25)
    find_program(PUCCH_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH)
else()
    find_program(PUCCH_PYTHON python3 PATHS /usr/bin VALIDATOR imports_gnuradio)
endif()
if(NOT PUCCH_PYTHON)
    message(FATAL_ERROR "No python3 can import gnuradio. Install GNU Radio 3.10, "
                        "or name its interpreter with -DPUCCH_PYTHON=...")
endif()

set(Python_EXECUTABLE ${PUCCH_PYTHON})
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)

# Where that Python looks under the install prefix. Debian's uses dist-packages.
execute_process(
    COMMAND ${PUCCH_PYTHON} -c [[
import os, site, sys
prefix = os.path.join(sys.argv[1], "lib", "")
known = [path for path in site.getsitepackages() if path.startswith(prefix)]
fallback = "lib/python%d.%d/site-packages" % sys.version_info[:2]
print(os.path.relpath(known[0], sys.argv[1]) if known else fallback)
]] ${CMAKE_INSTALL_PREFIX}
    OUTPUT_VARIABLE PUCCH_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE
    COMMAND_ERROR_IS_FATAL ANY)
