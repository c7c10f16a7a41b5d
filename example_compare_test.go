package zpump_test

import (
	"context"
	"fmt"
	"log"

	"github.com/zpump/zpump"
)

func ExampleModel_Compare() {
	ctx := context.Background()
	key, err := zpump.Parse(ctx, "key.cfg", []byte("S -> aSbS | ε"), zpump.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := zpump.Parse(ctx, "answer.cfg", []byte("S -> aSb | ε"), zpump.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	c := key.Compare(ctx, answer, zpump.CompareOptions{})
	fmt.Println(c.Subset.Verdict, c.Subset.Word.Text)
	fmt.Println(c.Superset.Verdict, c.Superset.Method)
	// Output:
	// no a b a b
	// yes induction
}
