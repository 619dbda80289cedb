// Usage: ntl TASK P PARAMETER < polynomials
// Prints the seconds that one run of the task takes at best, then its results.

#include <NTL/GF2X.h>
#include <NTL/lzz_pX.h>
#include <NTL/version.h>

#include <algorithm>
#include <chrono>
#include <iostream>
#include <string>
#include <vector>

using namespace NTL;

template <class Task> double best_seconds(Task task) {
    auto time = [&](long calls) {
        auto start = std::chrono::steady_clock::now();
        for (long i = 0; i < calls; i++) task();
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / calls;
    };
    time(1);
    double best = time(1);
    long calls = std::max(1L, long(0.02 / best)), rounds = std::clamp(long(1 / best), 3L, 40L);
    while (rounds--) best = std::min(best, time(calls));
    return best;
}

// Algorithm 1 on the words that follow the two moduli, for errors of degree up to `tau`.
template <class Poly> double decode(const std::vector<Poly> &in, std::vector<Poly> &out, long tau) {
    const Poly &m1 = in[0], &m2 = in[1];
    Poly m = GCD(m1, m2), gamma1 = m1 / m, inverse = InvMod(m2 / m % gamma1, gamma1);
    std::vector<Poly> chain{m1};
    for (Poly next = m2 % m1; deg(next) > tau; next = chain[chain.size() - 2] % next) chain.push_back(next);
    out.resize(in.size() / 2 - 1);
    Poly q21, rest, k2;
    return best_seconds([&] {
        for (size_t i = 0; i < out.size(); i++) {
            sub(q21, in[2 * i + 2], in[2 * i + 3]);
            rest = q21;
            for (const Poly &divisor : chain) rem(rest, rest, divisor);
            sub(q21, q21, rest);
            div(k2, q21, m);
            mul(k2, k2, inverse);
            rem(k2, k2, gamma1);
            mul(out[i], k2, m2);
            add(out[i], out[i], in[2 * i + 3]);
        }
    }) / out.size();
}

template <class Poly> void run(const std::string &task, long parameter) {
    std::vector<Poly> in, out(task == "divmod" ? 2 : 1);
    for (Poly f; (std::cin >> std::ws).peek() == '[' && std::cin >> f;) in.push_back(f);
    double seconds = 0;
    if (task == "decode") seconds = decode(in, out, parameter);
    if (task == "product") seconds = best_seconds([&] { mul(out[0], in[0], in[1]); });
    if (task == "divmod") seconds = best_seconds([&] { DivRem(out[0], out[1], in[0], in[1]); });
    if (task == "gcd") seconds = best_seconds([&] { GCD(out[0], in[0], in[1]); });
    if (task == "euclid") seconds = best_seconds([&] {
        Poly a = in[0], b = in[1];
        for (; !IsZero(b); swap(a, b)) rem(a, a, b);
        out[0] = a / LeadCoeff(a);
    });
    std::cout << seconds << "\n";
    for (const Poly &f : out) std::cout << f << "\n";
}

int main(int, char **arguments) {
    std::string task = arguments[1];
    if (task == "version") {
#ifdef NTL_HAVE_PCLMUL
        std::cout << "NTL " NTL_VERSION ", built with PCLMULQDQ\n";
#else
        std::cout << "NTL " NTL_VERSION ", built without PCLMULQDQ, as Debian's is\n";
#endif
        return 0;
    }
    long p = std::stol(arguments[2]), parameter = std::stol(arguments[3]);
    if (p == 2) {
        run<GF2X>(task, parameter);
    } else {
        // A prime that is fit for transforms is faster when NTL is told so.
        (p - 1) % (1 << 23) == 0 ? zz_p::UserFFTInit(p) : zz_p::init(p);
        run<zz_pX>(task, parameter);
    }
}
