// usage: linbox-smith FILE
// The Smith form of an integer matrix by LinBox's valence method, as each distinct nonzero factor and then its count.
#include <linbox/linbox-config.h>

#include <linbox/matrix/sparse-matrix.h>
#include <linbox/ring/modular.h>
#include <linbox/util/matrix-stream.h>
// This one needs the others before it.
#include <linbox/algorithms/smith-form-valence.h>

#include <chrono>
#include <fstream>
#include <iostream>
#include <map>

int main(int argc, char **argv)
{
	if (argc != 2) {
		std::cerr << "usage: linbox-smith FILE\n";
		return 2;
	}
	using Ring = Givaro::ZRing<Givaro::Integer>;
	Ring z;
	std::ifstream file(argv[1]);
	LinBox::MatrixStream<Ring> stream(z, file);
	LinBox::SparseMatrix<Ring> a(stream);

	auto start = std::chrono::steady_clock::now();
	std::vector<Givaro::Integer> diagonal;
	LinBox::smithValence(diagonal, a, argv[1]);
	std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;

	std::map<Givaro::Integer, size_t> counts;
	for (const auto &factor : diagonal)
		counts[factor]++;
	for (const auto &[factor, count] : counts)
		if (factor != 0)
			std::cout << factor << ' ' << count << ' ';
	std::cout << '\n';
	std::cerr << "seconds " << taken.count() << '\n';
}
