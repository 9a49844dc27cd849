package e2e

import "testing"

// TestPageOfResults follows results in words, and folders of several proofs, to their pages.
func TestPageOfResults(t *testing.T) {
	t.Parallel()
	page := newTab(t)
	run(t, page.dir, `
		cp "$1/examples/rp2-facets.txt" rp2.txt
		for k in 1 2; do wproof make rp2.txt --boundary $k --claim smith -o d$k.proof; done
		wproof publish --proof d1.proof --proof d2.proof rp2.txt -o homology
		wproof check homology
		for n in $(seq 200); do
			printf '%%%%wproof expression\nidentity(%d) + ones(%d, %d)\n' $n $n $n | wproof make - -q -o n$n.proof
			proofs="$proofs --proof n$n.proof"
		done
		wproof publish $proofs -o terms
		wproof make petersen.mtx --graph laplacian --claim signature -o psd.proof
		wproof publish psd.proof petersen.mtx --graph laplacian -o semidefinite
		wproof make petersen.mtx --graph reduced-laplacian -o trees.proof
		wproof publish trees.proof petersen.mtx --graph reduced-laplacian -o trees
		cp -r homology edited && sed -i 's/H_2 = 0/H_2 = Z/' edited/index.html
		cp -r homology changed && echo 1 >> changed/d2-value.txt`, source)

	for folder, text := range map[string]string{
		"homology":     "H_0 = Z, H_1 = Z/2 and H_2 = 0.",
		"terms":        "identity(200) + ones(200, 200) is 201.",
		"semidefinite": "is positive semidefinite, with 9 positive, 0 negative and 1 zero eigenvalues",
		"trees":        "with 10 vertices and 15 edges, has 2000 spanning trees.",
	} {
		page.run(folder, func(t tab) {
			t.open(folder)
			t.want("valid", text)
			t.look()
		})
	}
	page.run("altered", func(t tab) {
		t.open("edited")
		t.want("rejected", "other than what this page states")
		t.open("changed")
		t.want("rejected", "d2-value.txt differs")
	})
	page.run("boundary", func(t tab) {
		t.open("web")
		t.drop("d2.proof", "rp2.txt")
		eval[bool](t, `$("options").open = true; $("boundary").value = "2"; $("files").dispatchEvent(new Event("change"))`)
		t.want("valid", "the torsion of its homology group H_1 is Z/2")
		t.look()
	})
}
