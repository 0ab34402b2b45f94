// SPDX-License-Identifier: GPL-3.0-or-later
#include "virtual_usrp/air.h"

#include <uhd/exception.hpp>

#include <algorithm>
#include <chrono>
#include <cstring>
#include <fcntl.h>
#include <map>
#include <mutex>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

namespace gr::pucch::virtual_usrp {
namespace {

// No heartbeat is renewed for longer, so a later one is from before a restart of the
// clock.
constexpr double longest_heartbeat_s = 10;

// Returns an error number. Where it can, it fails now on a full disk, and not on first
// use.
int reserve(int file, off_t size)
{
    if (size >= static_cast<off_t>(sizeof(Air))) {
        return 0;
    }
#ifdef __linux__
    return posix_fallocate(file, 0, sizeof(Air));
#else
    return ftruncate(file, sizeof(Air)) == 0 ? 0 : errno;
#endif
}

void* map_shared(const std::string& name)
{
    const bool is_plain = !name.empty() && name.size() <= 64 &&
                          std::all_of(name.begin(), name.end(), [](unsigned char c) {
                              return std::isalnum(c) != 0 || c == '_' || c == '-';
                          });
    if (!is_plain) {
        throw uhd::value_error("air = " + name +
                               " is not allowed: expected letters and digits");
    }
    const std::string path = "/gr-pucch-air-" + std::to_string(getuid()) + "-" + name;
    const int file = shm_open(path.c_str(), O_RDWR | O_CREAT, S_IRUSR | S_IWUSR);
    if (file < 0) {
        return MAP_FAILED;
    }
    struct stat status {
    };
    const bool is_ours = fstat(file, &status) == 0 && status.st_uid == getuid();
    errno = is_ours ? reserve(file, status.st_size) : EACCES;
    void* memory =
        errno == 0
            ? mmap(nullptr, sizeof(Air), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)
            : MAP_FAILED;
    close(file);
    return memory;
}

} // namespace

double wall_time()
{
    return std::chrono::duration<double>(
               std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

bool Heartbeat::is_alive() const
{
    const double left = d_until - wall_time();
    return left > 0 && left < longest_heartbeat_s;
}

std::shared_ptr<Air> Air::open(const std::string& name)
{
    static std::mutex mutex;
    static std::map<std::string, std::weak_ptr<Air>> known;
    const std::lock_guard lock(mutex);
    if (auto air = known[name].lock()) {
        return air;
    }
    void* memory = name == "private" ? mmap(nullptr,
                                            sizeof(Air),
                                            PROT_READ | PROT_WRITE,
                                            MAP_PRIVATE | MAP_ANONYMOUS,
                                            -1,
                                            0)
                                     : map_shared(name);
    if (memory == MAP_FAILED) {
        throw uhd::os_error("cannot open the virtual air '" + name +
                            "': " + std::strerror(errno));
    }
    std::shared_ptr<Air> air(static_cast<Air*>(memory),
                             [](Air* a) { munmap(a, sizeof(Air)); });
    double unset = 0; // The first to come starts the time
    air->lag.compare_exchange_strong(unset, wall_time());
    known[name] = air;
    return air;
}

double Air::now()
{
    constexpr double slack_s = 0.002;
    if (receiver.is_alive()) {
        hold_back(std::max(heard.load(), awaited.load()) + slack_s);
    }
    return wall_time() - lag;
}

void Air::hold_back(double time)
{
    const double needed = wall_time() - time;
    for (double known = lag;
         known < needed && !lag.compare_exchange_weak(known, needed);) {
    }
}

} // namespace gr::pucch::virtual_usrp
