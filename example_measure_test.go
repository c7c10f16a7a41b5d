package zpump_test

import (
	"context"
	"fmt"
	"log"

	"github.com/zpump/zpump"
)

func ExampleModel_Measure() {
	ctx := context.Background()
	m, err := zpump.Load(ctx, "examples/budget.zp", zpump.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := m.Measure(ctx, zpump.MeasureOptions{Questions: []zpump.Question{zpump.WordCount, "max=count(b)"}, Certify: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Answer(zpump.WordCount).Value, "words")
	most := result.Answer("max=count(b)")
	fmt.Println("at most", most.Value, "b, as in", most.Word.Text)

	claims, err := m.Verify(ctx, result.Certificate)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("proved:", claims[0].Question, "is", claims[0].Verdict)
	// Output:
	// 12 words
	// at most 4 b, as in b^4
	// proved: max=count(b) is 4
}
