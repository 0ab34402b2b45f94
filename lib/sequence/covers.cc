// SPDX-License-Identifier: GPL-3.0-or-later
#include "sequence/covers.h"
#include "sequence/phase.h"

namespace gr::pucch {

std::complex<double> dft_cover(int length, int index, int m)
{
    return root_of_unity(long{ index } * m, length);
}

double walsh_cover(int index, int m)
{
    const int common = index & m;
    return common == 1 || common == 2 ? -1.0 : 1.0;
}

std::complex<double> time_cover(int length, int index, int m)
{
    return length == 4 ? walsh_cover(index, m) : dft_cover(length, index, m);
}

} // namespace gr::pucch
